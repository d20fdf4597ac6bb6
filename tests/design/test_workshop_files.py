"""Drawings and solids of every shape, read back and set against outlines that Shapely makes."""

import json

import ezdxf
import ezdxf.path
import numpy as np
import pandas as pd
import pytest
import shapely
from made_up_tables import made_up
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from shapely import affinity

from lensatlas.design import design_lens
from lensatlas.solvers import InputError

ELL = [[-1, -1], [-1, 1], [0, 1], [0, 0], [1, 0], [1, -1]]  # clockwise, with a concave corner
SHAPES = {
    "circle": {"shape": "circle"},
    "square": {"shape": "square", "rotation": 20.0, "corner_radius": 0.5},
    "rectangle": {"shape": "rectangle", "size_y": 1.5, "rotation": 90.0, "symmetry": "mirror"},
    "ellipse": {"shape": "ellipse", "size_y": 1.5, "rotation": 25.0},
    "triangle": {"shape": "triangle", "rotation": 10.0, "corner_radius": 0.2},
    "polygon": {"shape": "polygon", "vertices": json.dumps(np.divide(ELL, 2).tolist()), "corner_radius": 0.1},
}


def table_of(cell):
    fixed = {"period_x": 4.0, "period_y": 3.5, "depth": 1.5, "gap": 0.2, "symmetry": "glide"} | cell
    return made_up(
        {"size_x" if "size_y" in cell else "size": [1, 1.5, 2, 2.5]}, {"index": lambda s: 0.7 + 0.3 * s}, fixed
    )


def expected_outline(cell, hole):
    x = hole.get("size", hole.get("size_x"))
    unit = {
        "polygon": shapely.Polygon(np.divide(ELL, 2) - shapely.Polygon(np.divide(ELL, 2)).centroid.coords[0]),
        "triangle": shapely.Polygon([(3**-0.5, 0), (-(12**-0.5), 0.5), (-(12**-0.5), -0.5)]),
        **dict.fromkeys(("circle", "ellipse"), shapely.Point(0, 0).buffer(0.5, 256)),
    }.get(cell["shape"], shapely.box(-0.5, -0.5, 0.5, 0.5))
    outline = affinity.scale(unit, x, cell.get("size_y", x), origin=(0, 0))
    if r := cell.get("corner_radius", 0) * (1 - 1e-4):
        outline = outline.buffer(-r, 128).buffer(2 * r, 128).buffer(-r, 128)
    return affinity.translate(affinity.rotate(outline, cell.get("rotation", 0), (0, 0)), hole["x"], hole["y"])


def drawn(path, layer):
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert (audit.errors, audit.fixes, drawing.units) == ([], [], ezdxf.units.MM)
    paths = [ezdxf.path.make_path(entity) for entity in drawing.modelspace().query(f'*[layer=="{layer}"]')]
    return [shapely.Polygon([(point.x, point.y) for point in path.flattening(1e-4)]) for path in paths]


@pytest.mark.parametrize("name", SHAPES)
def test_drawings_and_solids(name, tmp_path):
    design_lens("luneburg", table_of(SHAPES[name]), radius=9, out=tmp_path, step=True)
    holes, blank = pd.read_csv(tmp_path / "holes.csv"), json.loads((tmp_path / "lens.json").read_text())["plates"]
    for plate, side in (("bottom", -1), ("top", 1)):
        outlines = [expected_outline(SHAPES[name], hole) for _, hole in holes[holes["plate"] == plate].iterrows()]
        on_mill = [affinity.scale(outline, -side, 1, origin=(0, 0)) for outline in outlines]
        for file, expected in (("holes.dxf", outlines), (f"{plate}.dxf", on_mill)):
            found = drawn(tmp_path / file, plate)
            assert len(found) == len(expected) > 10
            assert shapely.hausdorff_distance(found, expected).max() < 2e-3

        reader, mass = STEPControl_Reader(), GProp_GProps()
        reader.ReadFile(str(tmp_path / f"{plate}.step"))
        reader.TransferRoots()
        assert BRepCheck_Analyzer(reader.OneShape()).IsValid()
        BRepGProp.VolumeProperties_s(reader.OneShape(), mass, 1e-9)
        whole, cut = np.ptp(blank["x"]) * np.ptp(blank["y"]) * blank["thickness"], shapely.MultiPolygon(outlines)
        assert whole - mass.Mass() == pytest.approx(1.5 * cut.area, rel=3e-4)
        # The first moments show that each plate is in its place, and the right way round.
        moments = np.array([0, 0, side * whole * (0.1 + blank["thickness"] / 2)])
        moments -= 1.5 * cut.area * np.array([cut.centroid.x, cut.centroid.y, side * 0.85])
        assert mass.CentreOfMass().Coord() == pytest.approx(moments / mass.Mass(), abs=1e-4)


@pytest.mark.parametrize("name", SHAPES)
def test_the_thinnest_wall_is_kept_and_used(name):
    lens = design_lens("luneburg", table_of(SHAPES[name]), radius=9, min_wall=1.9).to_dataframe()
    outlines = [expected_outline(SHAPES[name], hole) for _, hole in lens[lens["plate"] == "bottom"].iterrows()]
    distances = shapely.distance(np.array(outlines)[:, None], outlines)
    assert "min_wall" in set(lens["limit"])
    assert 1.9 - 1e-4 <= distances[distances > 0].min() < 1.91


def test_a_folder_holds_one_design_and_loses_nothing_else(tmp_path):
    table = table_of(SHAPES["circle"])
    (tmp_path / "notes.txt").write_text("mine")
    design_lens("luneburg", table, radius=9, out=tmp_path, step=True)
    design_lens("luneburg", table, radius=12, out=tmp_path, step=False)
    record = json.loads((tmp_path / "lens.json").read_text())
    assert {path.name for path in tmp_path.iterdir()} == {"notes.txt", *record["files"]}
    assert (record["version"], record["arguments"]["radius"]) == (table.version, 12)
    assert not list(tmp_path.glob("*.step"))

    (tmp_path / "lens.json").unlink()
    before = (tmp_path / "holes.csv").read_text()
    with pytest.raises(InputError, match="would be lost"):
        design_lens("luneburg", table, radius=9, out=tmp_path, step=False)
    assert (tmp_path / "holes.csv").read_text() == before

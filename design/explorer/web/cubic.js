// The local cubic of catalog/interpolation.py and its error, which must stay as they are there.
// A window has six nodes, with the point between the middle two. A node that cannot be used is NaN.

export function interpolate(x, nodes, values) {
  const differences = [values];
  for (let order = 1; order < 5; order++) {
    const last = differences.at(-1);
    differences.push(last.slice(1).map((value, i) => (value - last[i]) / (nodes[i + order] - nodes[i])));
  }
  const [, first, second, third, fourth] = differences;
  const [leftward, centred] = [Number.isFinite(second[1]), Number.isFinite(third[1])];
  const bow = (x - nodes[2]) * (x - nodes[3]);
  const twist = bow * (x - nodes[leftward ? 1 : 4]);
  const quadratic = bow * second[leftward ? 1 : 2];
  const cubic = twist * third[centred ? 1 : leftward ? 0 : 2];
  const value = values[2] + (x - nodes[2]) * first[2] + (quadratic || 0) + (cubic || 0);

  const { abs, max } = Math;
  const next = fourth.filter(Number.isFinite).map(abs);
  const quartic = next.length ? abs(twist * (x - nodes[centred ? 4 : leftward ? 0 : 5])) * max(...next) : NaN;
  const scale = max(abs(nodes[2]), abs(nodes[3]));
  const unknownBow = abs(bow) * ((2 * abs(first[2])) / (nodes[3] - nodes[2]) + abs(values[2]) / scale ** 2);
  const estimates = [
    next.length === 2 ? 2.5 * quartic : 3 * quartic + abs(cubic) / 2,
    3 * abs(cubic) + abs(quadratic) / 4,
    1.5 * abs(quadratic) + unknownBow / 10,
  ];
  return { value, error: estimates.find(Number.isFinite) ?? unknownBow };
}

/** Where in 0 to 1 a cubic `f` is zero, as [share, slope]: by bisection on each piece between its turning points. */
export function zerosOf(f, slack) {
  const [f0, f1, f2, f3] = [0, 1 / 3, 2 / 3, 1].map(f);
  const c1 = (-11 * f0 + 18 * f1 - 9 * f2 + 2 * f3) / 2;
  const c2 = (18 * f0 - 45 * f1 + 36 * f2 - 9 * f3) / 2;
  const c3 = (-9 * f0 + 27 * f1 - 27 * f2 + 9 * f3) / 2;
  const at = (t) => f0 + t * (c1 + t * (c2 + t * c3));
  const q = -(c2 + (c2 < 0 ? -1 : 1) * Math.sqrt(c2 * c2 - 3 * c3 * c1));
  const cuts = [0, ...[q / (3 * c3), c1 / q].filter((t) => t > 0 && t < 1).sort((a, b) => a - b), 1];
  return cuts.slice(1).flatMap((end, piece) => {
    let [low, high] = [cuts[piece], end];
    const ends = [at(low), at(high)];
    if (!(Math.min(...ends) <= slack && Math.max(...ends) >= -slack)) return [];
    for (let step = 0; step < 48; step++) {
      const middle = (low + high) / 2;
      if (at(middle) >= 0 === ends[1] >= ends[0]) high = middle;
      else low = middle;
    }
    return [[low, c1 + low * (2 * c2 + 3 * c3 * low)]];
  });
}

"""The holey cells by 3-D finite elements (NGSolve). It shares no code with lensatlas."""

try:
    import ngsolve
except ModuleNotFoundError:
    raise SystemExit("The finite elements need NGSolve: pip install '.[bench]'") from None

ngsolve.SetNumThreads(1)

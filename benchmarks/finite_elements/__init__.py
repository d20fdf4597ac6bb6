import ngsolve

ngsolve.SetNumThreads(1)

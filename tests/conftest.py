import os

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")
os.environ.setdefault("UCX_TLS", "self,sm")  # ranks talk through shared memory, and open no port
os.environ.setdefault("MPIR_CVAR_ENABLE_HEAVY_YIELD", "1")  # three ranks must share two cores
os.environ.pop("BRAKEFEM_DEBUG", None)

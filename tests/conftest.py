import os

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")
os.environ.setdefault("UCX_TLS", "self,sm")  # ranks talk through shared memory, and open no port
os.environ.pop("BRAKEFEM_DEBUG", None)

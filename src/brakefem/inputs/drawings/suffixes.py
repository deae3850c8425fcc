"""The endings of drawings' file names."""

DXF, STEP = (".dxf",), (".step", ".stp", ".p21")
PROFILES = (".prw", ".whl")

"""The process that holds a GPU's driver, which may crash or hang on a shader."""

from . import _native

if __name__ == "__main__":
    _native.serve_gpu()

"""Find and describe fractures in geothermal reservoirs.

The names of this module are the public API. Every submodule is private.
"""

import lazy_loader as _lazy_loader

# napari imports this module at start-up, so the science loads on first use.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)

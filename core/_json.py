"""Results as values that JSON can hold."""

import dataclasses
import math
from typing import Any

import numpy as np


def plain_json(value: Any) -> Any:
    """Lists, dictionaries and Python's own numbers, with None for what is not finite."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = dataclasses.asdict(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

"""The other files that a model is made of."""

import json
from pathlib import Path
from urllib.parse import unquote


def companions(model: Path) -> list[Path]:
    """A glTF file's buffers, as far as they can be found. What is wrong with the model is for its reader to say."""
    if model.suffix.lower() != ".gltf":
        return []
    try:
        addresses = [buffer.get("uri", "data:") for buffer in json.loads(model.read_bytes())["buffers"]]
        paths = [model.parent / unquote(address) for address in addresses if not address.startswith("data:")]
        return [path for path in paths if path.is_file()]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return []

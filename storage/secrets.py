"""Keep passwords out of messages."""

import re


def without_secrets(text: str) -> str:
    """Blank the passwords and keys of any URL in the text, well formed or not."""
    text = re.sub(r"(:/+[^\s:/@]*:)\S*@", r"\1***@", text)
    return re.sub(r"(?i)((?:password|token|api_?key|secret)=)[^&\s]+", r"\1***", text)

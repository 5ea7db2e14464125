"""Markdown's YAML front matter, which is metadata and is not spoken."""

import re

_FRONT_MATTER = r"---\n[a-z][\w-]*:.*\n(?:.*\n){0,100}?(?:---|\.\.\.)\n"


def without_front_matter(text: str, about: dict[str, str]) -> str:
    """Return the text with its front matter blanked; the title and author go to `about`."""
    if not (front := text.startswith("---") and re.match(_FRONT_MATTER, text)):
        return text
    about.update(re.findall(r"""(?m)^(title|author): *["']?([^\n"']+)""", front[0]))
    return "\n" * front[0].count("\n") + text[front.end() :]

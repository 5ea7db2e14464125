"""The YAML that opens a Markdown file: it tells about the text, and is no part of it."""

import re

_FRONT_MATTER = r"---\n[a-z][\w-]*:.*\n(?:.*\n){0,100}?(?:---|\.\.\.)\n"


def without_front_matter(text: str, about: dict[str, str]) -> str:
    """Its lines are left blank, and its title and author go to `about`."""
    if not (front := text.startswith("---") and re.match(_FRONT_MATTER, text)):
        return text
    about.update(re.findall(r"""(?m)^(title|author): *["']?([^\n"']+)""", front[0]))
    return "\n" * front[0].count("\n") + text[front.end() :]

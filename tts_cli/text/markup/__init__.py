"""Markup parsing: SSML, Markdown and pinyin in brackets."""

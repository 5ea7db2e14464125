"""What a text says about its own reading: SSML, Markdown and pinyin in brackets."""

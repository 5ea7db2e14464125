"""Making voices: download, import, corpora, training, adaptation and export."""

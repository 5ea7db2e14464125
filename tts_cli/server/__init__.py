"""The HTTP server: an OpenAI-style speech route, and a page for trying and correcting speech."""

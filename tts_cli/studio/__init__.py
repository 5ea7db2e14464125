"""Opening, installing, importing, rebuilding and packing voices."""

"""Records of one article merged under a stable id, and manuscripts that came more than once."""

"""Fetching recordings: from folders, archives, HTTPS, Git and Debian packages."""

"""The HTTP server, and the page on which speech is seen, heard and corrected.

app         the routes, behind `guard`, which applies `access`
speech      a request's `fields` as plans, with its `edits`, within the `limits`
sound, sentences, exports   what is made of those plans, in steps that `streaming` takes
page/       the page's files, served as they are
"""

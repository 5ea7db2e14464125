"""The HTTP server, and its page for viewing, playing and editing speech.

app         the routes, behind `guard`, which applies `access`
speech      a request's `fields` as plans, with its `edits`, within the `limits`
sound, sentences, exports   what is made of those plans, in steps that `streaming` runs
page/       the page's files, served as they are
"""

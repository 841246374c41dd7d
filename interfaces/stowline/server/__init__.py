"""The HTTP API and the web page. Only the routes are public, and docs/http.md lists them."""

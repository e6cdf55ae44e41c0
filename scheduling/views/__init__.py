"""Pages. Each view looks up what it needs, calls a service and renders."""

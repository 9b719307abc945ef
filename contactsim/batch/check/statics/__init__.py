"""The bridge under the static load models: its spans, its influence lines, and the deformation of its track."""

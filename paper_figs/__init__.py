"""The papers' figures and tables, and the report of the main job."""

"""YAML to validated, typed settings. Nothing else sees YAML."""

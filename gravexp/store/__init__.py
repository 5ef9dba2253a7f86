"""The result database: its schema, migrations, writing and queries."""

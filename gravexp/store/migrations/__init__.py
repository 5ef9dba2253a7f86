"""Alembic's scripts. Revision N makes format N, and is never edited once released."""

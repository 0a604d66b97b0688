"""A result as sentences, charts, an animation and files. Nothing here needs Streamlit."""

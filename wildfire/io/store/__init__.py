"""What users keep: study files, problem files, uploads and saved runs."""

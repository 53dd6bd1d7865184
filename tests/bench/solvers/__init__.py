"""The programs that are measured. Each turns an instance and limits into a Run."""

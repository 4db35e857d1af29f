"""The parser inside other libraries: spaCy, NLTK and Ray Data."""

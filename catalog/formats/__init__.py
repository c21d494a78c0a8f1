"""Reading and writing files of records. Nothing here knows Django.

``base`` says what a format provides, ``registry`` lists the formats, and ``files.reading`` reads any file.
"""

"""Zip files of readable files, such as a pocket query. The members are read as if they had been given one by one."""

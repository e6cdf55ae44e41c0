"""Files of FET, the free timetabling program."""

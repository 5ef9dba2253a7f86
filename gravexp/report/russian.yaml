# What joins the phrases of any note. stored_text.py gives the form of an entry.
"{}; {}": "{}; {}"
"{}, {}": "{}, {}"
"{} and {}": "{} и {}"
"{} or {}": "{} или {}"
"{n} to {n}": "от {} до {}"
"{n} to {n} {}": "от {} до {} {}"

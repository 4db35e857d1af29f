"""A verbose pattern for the tokens that are cut alike in every language."""

URL_OR_EMAIL = r"""
      (?i:https?://|ftp://|www\.|mailto:)                                   # a URL, less closing punctuation
        (?>(?:[\w/=#%&~+@$*-]|[.,;:!?']{1,3}(?=[\w/=#%&~+@$-])|\([\w,.-]{0,64}\))+)
    | \w[\w.+-]{0,63}+@[\w-]{1,63}+(?>(?:\.[\w-]{1,63}+)*)                  # an email address
"""

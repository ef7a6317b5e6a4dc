"""Words that can be typed but are never suggested, lest one wrong selection should say them.

The lists are model-written, and cover the commonest cases in fifteen languages.
"""

from __future__ import annotations

import re
import unicodedata

_PATTERNS = {
    "en": r".*fuck.*|.*shit(s|ty|ting|ted|head|heads|hole|less|load|bag|face|faced|ter)?|shite"
    r"|.*bitch.*|cunts?|(dumb|jack|smart|bad)?(ass|arse)(es|hole|holes)?|bastards?|(god)?damn.*"
    r"|(god)?dammit|goddam|dick(s|head|heads)?|cock(s|sucker|suckers)?|pricks?|puss(y|ies)"
    r"|piss.*|crap(py|s)?|whores?|slut(s|ty)?|twats?|wank.*|bollocks|bugger.*|tits?|titties"
    r"|nigg(er|a)s?|fag(got)?s?|retard(s|ed)?|douche.*|blowjobs?|hell|dykes?|spics?|kikes?",
    "es": r"put[ao]s?|mierdas?|jod(er|ete|id[ao]s?)|cono|cabron(a|es)?|gilipollas|pendej[ao]s?"
    r"|carajo|culos?|pollas?|maricon(es)?|ching(ar|ad[ao]s?)|zorras?",
    "fr": r"merdes?|putains?|putes?|cons?|connes?|connards?|connasses?|salopes?|salauds?"
    r"|encule.*|bordel|foutre|chier|bites?|cul|couilles?|nique.*",
    "de": r"schei(ss|ß).*|.*arsch(loch|locher)?(?<!marsch)(?<!barsch)|.*fick(en|t|er|e)?|fotzen?"
    r"|huren?|hurensohn|wichser|schlampen?|verdammt.*|kacke",
    "pt": r"merdas?|porra|caralho|put[ao]s?|fod(a|e|er|id[ao]s?)|bucetas?|cu|cacete",
    "it": r"cazz[aio].*|merd[ae]|stronz.*|puttan[ae]|(vaf)?fanculo|cul[io]|coglion[ei]|fottut.",
    "nl": r"kut.*|klootzak(ken)?|(god)?verdomme|lul|hoer(en)?|neuk(en|t)?|klote.*|kak",
    "ru": r"бля.*|ху[иеяю].*|пизд.*|(за|на|вы|от|у)?еб[алину].*|сук[аиу]|мудак.*|говн.*|дерьм.*",
    "uk": r"бля.*|ху[иіяює].*|пизд.*|сук[аиу]|мудак.*|г[іи]вн.*",
    "pl": r".*kurw.*|c?huj.*|.*pierdol.*|.*jeba.*|gown[oa]|dup[aeyi]|pizd.*",
    "ca": r"merd(a|es)|put(a|es)|collons|cony|cabro(ns)?|cul|gilipoll.*",
    "sv": r"fan|javl.*|javel|fitt(a|or)|kuk(en)?|knull.*|skit|helvete",
    "da": r"fanden|lort|pis|pik|fisse|kneppe.*|luder|rovhul|helvede",
    "nb": r"faen|jævl.*|dritt.*|fitte|kuk|pikk|knull.*|helvete",
    "fi": r"vit(tu.*|un)|perkele.*|saatana.*|pask[aoi].*|huor[ai].*|kyrp.*|helvet.*",
}


def is_swearing(word: str, language: str) -> bool:
    """Whether a lower-case word swears in ``language``, or in English where that has no list."""
    bare = "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c))
    pattern = _PATTERNS.get(language, _PATTERNS["en"])
    forms = {bare, re.sub(r"'?s$", "", bare)} if language == "en" else {bare}
    return "fuck" in bare or any(re.fullmatch(pattern, form) for form in forms)

"""The answers by which people decline to answer. The translations are model-made."""

from bylot.core.canonical.folding import fold

_BY_LANGUAGE = {
    "any": "-|--|?|n/a|n.a.",
    "en": "prefer not to say|prefer not to answer|prefer not to disclose|prefer not to state"
    "|i prefer not to say|i prefer not to answer|i'd prefer not to say|i would prefer not to say"
    "|rather not say|i'd rather not say|i would rather not say|would rather not say|pnts"
    "|decline to state|decline to answer|declined|refused|no answer|no response|not answered"
    "|not stated|not given|not specified|not disclosed|undisclosed|unknown|not known|don't know"
    "|i don't know|do not know|do not wish to say|do not wish to disclose",
    "de": "keine angabe|keine angaben|k.a.|k. a.|ohne angabe|keine antwort|möchte ich nicht sagen"
    "|möchte ich nicht angeben|ich möchte keine angabe machen|weiß nicht|unbekannt",
    "fr": "je préfère ne pas répondre|préfère ne pas répondre|je préfère ne pas le dire"
    "|ne souhaite pas répondre|je ne souhaite pas répondre|ne se prononce pas|sans réponse"
    "|non précisé|non renseigné|ne sait pas|je ne sais pas|nsp",
    "es": "prefiero no decirlo|prefiero no decir|prefiero no responder|prefiero no contestar"
    "|no contesta|no sabe|no sabe/no contesta|ns/nc|sin respuesta|no lo sé",
    "ca": "prefereixo no dir-ho|prefereixo no respondre|prefereixo no contestar|no ho sé"
    "|sense resposta",
    "nl": "zeg ik liever niet|dat zeg ik liever niet|wil ik niet zeggen|wil ik liever niet zeggen"
    "|geen antwoord|weet ik niet|onbekend",
    "it": "preferisco non rispondere|preferisco non dirlo|preferisco non specificare|non risponde"
    "|non specificato|nessuna risposta|non so",
    "pt": "prefiro não dizer|prefiro não responder|prefiro não informar|não responde|sem resposta"
    "|não sei|ns/nr",
    "pl": "wolę nie podawać|wolę nie odpowiadać|wolę nie mówić|nie chcę podawać|odmowa odpowiedzi"
    "|brak odpowiedzi|nie wiem",
    "hu": "nem kívánok válaszolni|nem szeretnék válaszolni|nem válaszolok|nincs válasz|nem tudom",
}
_PHRASES = {fold(one).rstrip(".") for text in _BY_LANGUAGE.values() for one in text.split("|")}


def declines(answer: str) -> bool:
    """Whether the answer is "prefer not to say", "don't know" or the like."""
    return fold(answer).rstrip(".") in _PHRASES

"""Recognise a material from its name in English, French, Italian, Spanish or German."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache


class Stuff(Enum):
    MASONRY = auto()
    CONCRETE = auto()
    REINFORCED = auto()
    SOIL = auto()
    TIMBER = auto()
    METAL = auto()
    FINISH = auto()
    GLASS = auto()
    NOTHING = auto()


@dataclass(frozen=True)
class KnownMaterial:
    stuff: Stuff
    unit_weight: float | None  # kN/m3 as built, joints included; None leaves the default
    words: str


def has_word(text: str, words: str) -> bool:
    """Whether a name holds one of the words, whatever its case and accents.

    A word matches whole, or in the plural. A star lets it run on into a compound, as German needs.
    """
    return _holds(_plain(text), words)


@lru_cache(maxsize=64)
def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return re.sub(r"[^a-z]+", " ", unicodedata.normalize("NFKD", spaced.casefold()).encode("ascii", "ignore").decode())


@lru_cache(maxsize=1024)  # thousands of stones differ only in their numbers
def _holds(plain: str, words: str) -> bool:
    pattern = "|".join(words.replace("*", "[a-z]*").replace("_", " ").split(","))
    return re.search(rf"\b(?:{pattern})(?:s|es)?\b", plain) is not None


# The first match wins, so the particular comes before the general.
KNOWN = (
    KnownMaterial(Stuff.NOTHING, None, "virtual,air,void"),
    KnownMaterial(Stuff.GLASS, 25, "glass,glazing,verre,vitrage,vitrail,vetro,vidrio,glas"),
    KnownMaterial(
        Stuff.SOIL,
        18,
        "*fill,filler,infill_soil,soil,earth,gravel,sand,ballast,remblai*,terre(?! cuite),gravier,sable,"
        "riempimento,rinfianco,terra(?! cotta),terreno,ghiaia,sabbia,relleno,tierra,grava,*fullung,*schuttung,"
        "erde,erdreich,kies",
    ),
    KnownMaterial(Stuff.REINFORCED, 25, "reinforced,precast,beton_arme,armato,armado,stahlbeton*"),
    KnownMaterial(Stuff.MASONRY, 26, "granit*"),
    KnownMaterial(
        Stuff.MASONRY, 27, "marble,marbre,marmo,marmol,marmor*,basalt*,slate,schist*,ardoise,pizarra,schiefer*"
    ),
    KnownMaterial(Stuff.MASONRY, 16, "tuff*,tufa,tufo,toba"),
    KnownMaterial(Stuff.MASONRY, 22, "sandstone,gres,arenaria,arenisca,sandstein*"),
    KnownMaterial(Stuff.MASONRY, 22, "limestone,calcaire,calcare*,caliza,kalkstein*,travertin*"),
    KnownMaterial(
        Stuff.MASONRY,
        18,
        "brick*,brique,matton*,laterizi*,ladrillo,*ziegel,ziegel*,backstein*,klinker*,terracotta,terre_cuite,adobe",
    ),
    KnownMaterial(Stuff.MASONRY, 19, "rubble,moellon,pietrame,mamposteria,bruchstein*"),
    KnownMaterial(Stuff.MASONRY, 22, "stone*,ashlar,pierre,pietra,piedra,silleria,*stein,naturstein*"),
    KnownMaterial(Stuff.MASONRY, None, "masonry,blockwork,maconnerie,muratura,fabrica,albanileria,*mauerwerk"),
    KnownMaterial(Stuff.CONCRETE, 23, "concrete,*beton,calcestruzzo,cementizio,caementicium,hormigon"),
    KnownMaterial(
        Stuff.TIMBER,
        6,
        "*wood*,timber,lumber,oak,pine,glulam,bois,chene,legno,ligne*,rovere,madera,roble,*holz*,eiche,fichte",
    ),
    KnownMaterial(Stuff.METAL, 27, "alumin*,alluminio"),
    KnownMaterial(
        Stuff.METAL, 77, "steel,iron,metal*,copper,lead,zinc,acier,fer,fonte,acciaio,ferro,acero,hierro,*stahl,*eisen"
    ),
    KnownMaterial(Stuff.FINISH, 1, "insulat*,isolant,isolante,aislamiento,*dammung,carpet,thatch"),
    KnownMaterial(
        Stuff.FINISH,
        18,
        "plaster*,gypsum,render,screed,tile,enduit,platre,tuile,intonaco,tegol*,yeso,teja,*putz,estrich",
    ),
)


def recognise(name: str) -> KnownMaterial | None:
    return next((known for known in KNOWN if has_word(name, known.words)), None)

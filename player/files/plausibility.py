"""How surprising a reading of some bytes is, in rough bits. The right code page gives the fewest.

The costs are estimates of -log2(frequency). The national standards help: each sorts its characters into a
common and a rare range.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import repeat

_EVERYDAY_HANGUL = (
    "가각간갈감갑강같개거건걸검것게겠겨결경계고곡곳공과관광교구국군굿권귀규그근글금기긴길김까깨꽃꾸꿈끝나난날남"
    "내너넌널네녀녁년념녕노놀누눈느는늘능니님다단달담답당대더던데도독돌동두둘드든들등디따때떠또라락란람랑래러런"
    "럼렇레려력련령로록론료루류르른를름리린림립마막만많말망맞매머먼메며면명모목몰못무문물미민바박반발밤밥방배백"
    "버번범법베벽변별병보복본볼봄봐부북분불브블비빈빛빠사산살삼상새색생서석선설성세션소속손솔송수숙순술숨스슬습"
    "승시식신실심싶써아악안않알앞애야약양어억언얼엄업없었에엔여역연열였영예오온올와완왕왜외요용우운울움웃워원월"
    "위유윤으은을음의이인일임입있잊자작잔잘장재저적전절점정제져조종좋주죽준줄중즈즐지직진질집차찬참창찾채처천철"
    "첫청체초최추축춘출춤치친카커코크키타태터테토통트티파판퍼페편평포표푸품프플피픔필하학한할함합항해했행향허현"
    "걷검겁곁골곱곤괜굴균극끔끌낙낭낮냐널넘농닌닐닥닮댄덕돈둥딸땅떤뜨랄랜략렬롱릴맑맘멀멋멜몸뭐믿및빗뿐뻐샘섬쁜슴쓰씨엽옆옛욱웅웨융잃잡젠존죠짓짝찰책춰칠컬콘큰탄택틀팝팬풍헤혁훨흔흘흰"
    "형혜호혼홍화환황회효후훈흐희히힘"
)
_EVERYDAY_HAN = (  # shared forms, then simplified, then traditional and Japanese ones
    "的一是不了在人有我他中大上到地也子道出而要就下得可你年生自那后能着事其里所去行家十用天如然作方成者多日都三"
    "小二同么法起好看面定现前本主心只想情明此手知公外意最正力理女全才行月真文美新名海白老相感信水光花山王夜春秋"
    "冬夏雨雪星空歌曲音唱舞你她再回走路等候朋友思念忘永望快幸福甜蜜青色香江河城市北南西安家林李周金黄高原流浪"
    "少分身口眼笑哭痛孤寂寞温柔很把被和因未今早晚世界度第首集精版神平清深落红草木火石冰初往故期没说"
    "爱梦风云时间来个们这为国会对过还发无见长开关点头问样经动从让给听别离泪伤恋乐张陈刘杰华伦丽东飞欢远难记忆亲谁"
    "愛夢風雲時間來個們這為國會對過還發無見長開關點頭問樣經動從讓給聽別離淚傷戀樂張陳劉傑華倫麗東飛歡遠難記憶親誰"
    "後裡說沒紅黃溫選輯选辑楽気君僕桜涙田川"
)
# For each code page: its everyday characters, and the first and last code of its common range.
_DOUBLE_BYTE = {
    "cp949": (_EVERYDAY_HANGUL, b"\xb0\xa1", b"\xc8\xfe"),
    "gb18030": (_EVERYDAY_HAN, b"\xb0\xa1", b"\xd7\xf9"),
    "cp950": (_EVERYDAY_HAN, b"\xa4\x40", b"\xc6\x7e"),
    "cp932": (_EVERYDAY_HAN, b"\x88\x9f", b"\x98\x72"),
}
_EUC_PAGES = ("cp949", "gb18030")  # a second byte below 0xA1 is in their extensions, which are rare
_FREQUENT_LETTERS = "оеаинтсрвлкмдпуя" "αοιετνηυσρπκμ" "יוהלרמאתבנש" "اليمونرتبة"  # fmt: skip
_RARE_LETTERS = "ъэщфђѓљњќћџѕјўґ"
_PUNCTUATION = "’‘“”–—…«»´·°¡¿©®™№•\xa0、。「」『』（）《》【】！？，：～・／\u3000"

_UPPER, _LOWER = "A-ZÀ-ÖØ-ÞЀ-ЯΑ-Ω", "a-zà-öø-ÿа-џά-ώ"
_OTHER_ALPHABET = "\u0370-\u0e7f"
_IDEOGRAPH = "\u3400-\u9fff\uac00-\ud7a3\uff66-\uff9f"
_SIGN = "\x80-\x9f¢-¨¬¯±¶¸¹³¼-¾×÷†‡ˆ‰‹›˜‚„ƒµ"
_FOREIGN_WORD = re.compile(f"[{_OTHER_ALPHABET}]+")
_LATIN_BUT_I = "A-HJ-Za-hj-z"  # Ukrainians type a Latin i for their own
_MIXED_WORD = re.compile(f"[{_LATIN_BUT_I}](?=[{_OTHER_ALPHABET}])|[{_OTHER_ALPHABET}](?=[{_LATIN_BUT_I}])")
_ODDITIES = re.compile(
    "|".join(
        (
            f"[{_LOWER}](?=[{_UPPER}])(?![A-Z](?<=[a-z].))",  # a capital inside a word, but for "McCoy"
            _MIXED_WORD.pattern,
            "[À-ÿ](?=[À-ÿ]{2})",
            "(?<![A-Za-zÀ-ÿ])[À-ÿ](?=[À-ÿ]+(?![A-Za-zÀ-ÿ]))",  # a word with no plain letter
            f"[{_SIGN}](?=[^\\s\\d\"'])",
            "[^\\W\\d](?=[¡¿©®«°·][^\\W\\d])",
            "[°»©®´·«](?=[À-ÿ°»©®´·«¡¿])",
            f"[a-z](?=[{_IDEOGRAPH}])",
            f"[{_IDEOGRAPH}](?=[a-z])",
            "(?<![\u0400-\u045f])[ьыъЬЫЪ]",
            "[ךםןףץ](?=[א-ת])",  # Hebrew's final forms
        )
    )
)
_ODDITY_BITS = 8.0
_SPACED_HAN = re.compile("[\u3400-\u9fff] (?=[\u3400-\u9fff])")  # Korean has spaces; Chinese seldom
_SPACED_HAN_BITS = 3.0


def is_stray(text: str) -> bool:
    """Whether another alphabet appears only as accents would: inside Latin words, or singly among them."""
    words = _FOREIGN_WORD.findall(text)
    if not words:
        return False
    mixed = len(_MIXED_WORD.findall(text))
    return mixed > max(len(words) / 5, 2) or (max(map(len, words)) == 1 and len(text) > 2)


def surprise(text: str, code_page: str) -> float:
    letters = sum(map(_bits, text, repeat(code_page)))
    return (
        letters
        + _ODDITY_BITS * len(_ODDITIES.findall(text))
        + _SPACED_HAN_BITS * len(_SPACED_HAN.findall(text))
    )


@lru_cache(maxsize=1 << 15)
def _bits(character: str, code_page: str) -> float:
    if character.isascii():  # it counts, since a double-byte page would swallow some of these
        return 4.0 if character.isalnum() or character in " .,'-()" else 8.0
    if character in _PUNCTUATION:
        return 10.0
    if unicodedata.category(character) in ("Cc", "Co", "Cn"):
        return 40.0
    if code_page in _DOUBLE_BYTE:
        return _double_byte_bits(character, code_page)
    if unicodedata.category(character)[0] not in "LM" or character in "ªºµƒˆ":
        return 13.0
    if code_page == "utf-8":
        return 8.0 if character < "\u0100" or "а" <= character.lower() <= "я" else 15.0
    if character < "\u0370":
        return 7.0
    small = character.lower()
    bits = 4.3 if small in _FREQUENT_LETTERS else 10.0 if small in _RARE_LETTERS else 6.3
    return bits + (character != small)


def _double_byte_bits(character: str, code_page: str) -> float:
    everyday, first, last = _DOUBLE_BYTE[code_page]
    code = character.encode(code_page, "replace")
    if "ぁ" <= character <= "ー":
        return 7.0 if code_page == "cp932" else 15.0
    if len(code) == 1:  # half-width katakana
        return 10.0
    if code_page in _EUC_PAGES and min(code) < 0xA1:
        return 20.0
    if first <= code <= last:
        # Korean leans on its everyday syllables far more than Chinese on its everyday characters.
        return 9.0 if character in everyday else 15.0 if code_page == "cp949" else 13.0
    return 19.0

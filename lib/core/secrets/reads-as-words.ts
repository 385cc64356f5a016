// Only the order of its letters tells `disablenotifications` from a token of twenty small letters.

/**
 * For each letter, how often a to z or the end of the word come next, counted in 49,000 identifiers of
 * TypeScript packages. A 6 is as often as by chance, and each step up or down doubles or halves that.
 */
const FOLLOWERS = [
  '367734606048670607785533525', // a
  '855474327549437407647100607', // b
  '835382086076218316486100407', // c
  '755695318204236305635320309', // d
  '647855423126673548862436408', // e
  '734487209007228107556000507', // f
  '642182567006465307646110319', // g
  '822291057124538216575020408', // h
  '657666602026698615771604054', // i
  '730390336044407330938353006', // j
  '644494538015354423744240309', // k
  '833593208027227401666410708', // l
  '862392108124637801536000207', // m
  '737775826144356404785420318', // n
  '556635505356796608667563206', // o
  '822482166027217608576110307', // p
  '003032002004320265009042027', // q
  '835594407044557406765420508', // r
  '616283167044336613786331509', // s
  '715382168004327307665031608', // t
  '666775506007684708773102004', // u
  '812091508002306202232120106', // v
  '830380368035177307742024008', // w
  '537372247002504803493004509', // x
  '445364316016665703652240439', // y
  '800293027025208200203000556', // z
  '767776557346656737766552220', // the start of a word
];
const [EDGE, BY_CHANCE] = [26, 6];

// With these, 98% of long identifiers pass.
const COST_OF_WORD = 2;
const COST_OF_NUMBER = 3;
const COST_OF_HUMP = 4;
const MAX_FOR_CASE = 20;
const ENOUGH = 10;
// Random letters of one case come closest to a word, so a name without any break needs more.
const ENOUGH_UNBROKEN = 18;
const DEEPEST_DIP = -12;

const WORD = /[A-Z]?[a-z]+|[A-Z]{1,64}(?![a-z])|\d+/g;
const HUMP = /[a-z][A-Z]|[A-Z]{2}[a-z]/g;

/** What each step through a word says for (above 0) or against its being one. */
function scoresOf(word: string): number[] {
  if (/\d/.test(word)) return [-COST_OF_NUMBER];
  const letters = Array.from(word.toLowerCase(), (letter) => letter.charCodeAt(0) - 'a'.charCodeAt(0));
  const scores = [...letters, EDGE].map(
    (next, index) => Number(FOLLOWERS[letters[index - 1] ?? EDGE]?.[next]) - BY_CHANCE,
  );
  return [-COST_OF_WORD, ...scores];
}

/** A token in both cases changes between them at every other letter, and camelCase seldom does. */
function scoreOfCase(name: string): number {
  const humps = name.match(HUMP)?.length ?? 0;
  const smallLetters = name.replace(/[^a-z]/g, '').length;
  return humps === 0 ? 0 : Math.min(smallLetters, MAX_FOR_CASE) - COST_OF_HUMP * humps;
}

/** Whether a long name in ASCII is made of words, with no random stretch among them. */
export function readsAsWords(name: string): boolean {
  let total = scoreOfCase(name);
  let dip = 0;
  const words = name.match(WORD) ?? [];
  for (const score of words.flatMap(scoresOf)) {
    total += score;
    dip = Math.min(0, dip + score);
    if (dip < DEEPEST_DIP) return false;
  }
  return total >= (words.length === 1 ? ENOUGH_UNBROKEN : ENOUGH);
}

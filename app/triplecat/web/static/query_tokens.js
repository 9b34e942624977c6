// Splits SPARQL into tokens, well enough to colour it and to know what is being typed.
const KINDS = {
  comment: /#.*/u,
  string: /"""(?:\\[^]|[^\\])*?(?:"""|$)|'''(?:\\[^]|[^\\])*?(?:'''|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|@[a-zA-Z][a-zA-Z0-9-]*/u,
  address: /<[^\s<>"{}|^`\\]*>/u,
  variable: /[?$][\p{L}\p{N}_]+/u,
  name: /(?:\p{L}[\p{L}\p{N}_-]*)?:(?:[\p{L}\p{N}_%-]|\.(?=[\p{L}\p{N}_])|\\.)*/u,
  number: /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/u,
  word: /\p{L}[\p{L}\p{N}_]*/u,
  other: /\s+|[^]/u,
};
const TOKEN = new RegExp(Object.entries(KINDS).map(([kind, { source }]) => `(?<${kind}>${source})`).join("|"), "gu");
const KEYWORDS = new Set(`
  A ABS AS ASC ASK AVG BASE BIND BNODE BOUND BY CEIL COALESCE CONCAT CONSTRUCT CONTAINS COUNT DATATYPE DAY DESC DESCRIBE DISTINCT
  ENCODE_FOR_URI EXISTS FALSE FILTER FLOOR FROM GRAPH GROUP GROUP_CONCAT HAVING HOURS IF IN IRI ISBLANK ISIRI ISLITERAL ISNUMERIC
  ISURI LANG LANGMATCHES LCASE LIMIT MAX MD5 MIN MINUS MINUTES MONTH NAMED NOT NOW OFFSET OPTIONAL ORDER PREFIX RAND REDUCED REGEX
  REPLACE ROUND SAMETERM SAMPLE SECONDS SELECT SEPARATOR SERVICE SHA1 SHA256 SHA384 SHA512 SILENT STR STRAFTER STRBEFORE STRDT
  STRENDS STRLANG STRLEN STRSTARTS STRUUID SUBSTR SUM TIMEZONE TRUE TZ UCASE UNDEF UNION URI UUID VALUES WHERE YEAR
`.trim().split(/\s+/));

export function tokensOf(query) {
  return Array.from(query.matchAll(TOKEN), ({ 0: text, index: start, groups }) => {
    const kind = Object.keys(KINDS).find(name => groups[name] !== undefined);
    return { kind: KEYWORDS.has(text.toUpperCase()) ? "keyword" : kind, text, start, end: start + text.length };
  });
}

export const beginsKeyword = word => [...KEYWORDS].some(keyword => keyword.startsWith(word.toUpperCase()));

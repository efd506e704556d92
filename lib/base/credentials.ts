// Which names and texts hold credentials. The cache, logs, traces and drawings all go by these.

/** At the end of a name, these leave no doubt. */
const UNMISTAKABLE =
  /(authorization|passw(or)?d|passphrase|secret|jwt|cookie|(api|access|client|private|secret)key|(access|api|auth|bearer|id|refresh|session)token)$/;
/** Anywhere in a name, these suggest one. */
const SUSPECT =
  /auth|bearer|cookie|credential|jwt|key|passw|passphrase|secret|session|signature|token/;
/** Too short to look for inside other words. */
const SUSPECT_WORDS = new Set(["appid", "pass", "pwd", "sig"]);
/** These only look suspect. */
const ORDINARY =
  /\b(authors?(id|name)?|key(word|board)s?|sort ?key|(continuation|next|page) ?token|(max|total) ?tokens)\b/g;

const URL_PARAMETER = /([?&][\w.-]+=)[^&#\s"'<>]+/g;

/** A name and its text or digits, in JSON that may be cut short or part of another text. */
export const JSON_MEMBER = /"([\w-]+)"\s*:\s*(?:"((?:[^"\\]|\\.)*)"|(\d+))/g;

/** For what is sent: a header, a parameter, a field of a request's body, or a wire to any of them. */
export function isCredentialName(name: string): boolean {
  const words = wordsOf(name);
  if (words.some((word) => SUSPECT_WORDS.has(word))) return true;
  return SUSPECT.test(words.join(" ").replace(ORDINARY, " "));
}

/** Among data at large, a `key` or a `session` is ordinary, so only the unmistakable names count. */
export function isCredentialField(name: string): boolean {
  return UNMISTAKABLE.test(name.toLowerCase().replace(/[-_]/g, ""));
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z\d])([A-Z])/g, "$1 $2");
  return spaced.toLowerCase().split(/[^a-z]+/);
}

/** Replaces the `user:password` of any URL in the text, and the credentials in its query. */
export function hideInUrls(text: string, replacement: string): string {
  return text
    .replace(/(?<=:\/\/)[^\s/?#@]+(?=@)/g, replacement)
    .replace(URL_PARAMETER, (parameter, name: string) => {
      return isCredentialName(name) ? name + replacement : parameter;
    });
}

/** Replaces all that follows the host, also in a malformed URL. A webhook's path is its password. */
export function hideAfterHost(url: string, replacement: string): string {
  const [upToHost] = /^(?:[^/\\?#]*:[/\\]+)?[^/\\?#]*/.exec(url)!;
  const hasMore = url.length > upToHost.length + 1;
  return hasMore ? `${upToHost}/${replacement}` : url;
}

import { InputError } from "../errors.js";
import { plainName } from "../spaces.js";
import { quote, suggest } from "./spelling.js";

type Named = readonly { name: string }[];

const MOST_LETTERS = 200;

/** Refuses names in a list that would not give columns of their own. Each list's columns have their own endings. */
export function checkNames(entries: Named, key: string): void {
  const taken = new Set<string>();
  entries.forEach(({ name }, i) => {
    const refuse = (message: string): never => {
      throw new InputError(message, `${key}[${i}].name`);
    };
    if (name.length > MOST_LETTERS || /\p{Cc}/u.test(name) || name.trim() === "") {
      refuse(`a name is one line of 1 to ${MOST_LETTERS} characters, without tabs.`);
    }
    if (name === "control") refuse('"control" begins the names of the control\'s columns. Choose another name.');
    if (taken.has(plainName(name))) refuse(`two ${key} are named ${quote(name)}. Give each a name of its own.`);
    taken.add(plainName(name));
  });
}

export function indexOfName(entries: Named, name: string, kind: "solid" | "probe", key: string): number {
  const names = entries.map((entry) => plainName(entry.name));
  const index = names.indexOf(plainName(name));
  if (index < 0) throw new InputError(`no ${kind} is named ${quote(name)}. ${suggest(name, names)}`, key);
  return index;
}

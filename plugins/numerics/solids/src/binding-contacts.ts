import type { Contact } from "./contact.js";

/** A step takes at most this many further solves for its contacts. What is left waits for the next. */
const MOST_REVISIONS = 12;

/** The velocity that a contact bounds. */
export const along = ({ entries, weights }: Contact, velocities: Float64Array): number =>
  entries.reduce((total, entry, k) => total + weights[k] * velocities[entry], 0);

/** Which contacts push, by the active set method. Each step starts from the set of the last, so most need one solve. */
export class BindingContacts {
  /** The keys of those that bind. */
  keys: readonly number[] = [];
  private offered: readonly Contact[] = [];
  private slack = 0;
  private revisions = 0;

  get contacts(): Contact[] {
    return this.offered.filter(({ key }) => this.keys.includes(key));
  }

  /** Begins a step. A bound may be missed by `slack` before its contact binds. */
  offer(contacts: readonly Contact[], slack: number): void {
    [this.offered, this.slack, this.revisions] = [contacts, slack, 0];
    this.keys = this.contacts.map(({ key }) => key);
  }

  /**
   * For each body, drops the contact that pulls the most under some velocities or, if none does, adds the one that is
   * missed by the most. Returns whether the set changed. The last revisions only drop.
   */
  revise(velocities: Float64Array): boolean {
    if (this.revisions++ === MOST_REVISIONS) return false;
    const changes = new Map<number, { key: number; binds: boolean; size: number }>();
    for (const contact of this.offered) {
      const { key, entries, least } = contact;
      const [binds, excess] = [this.keys.includes(key), along(contact, velocities) - least];
      if (binds ? excess <= 0 : excess >= -this.slack || this.revisions > MOST_REVISIONS - 3) continue;
      const [worst, size] = [changes.get(entries[0]), Math.abs(excess)];
      if (!worst || (binds === worst.binds ? size > worst.size : binds))
        changes.set(entries[0], { key, binds, size });
    }
    for (const { key, binds } of changes.values())
      this.keys = binds ? this.keys.filter((each) => each !== key) : [...this.keys, key];
    return changes.size > 0;
  }
}

interface InLine<T> {
  line: unknown;
  ahead: T | undefined;
  behind: T | undefined;
}

/** First in, first out, and any member can leave. A Set takes longer to find its first member with each that has left. */
export class Line<T extends InLine<T>> {
  first: T | undefined;
  size = 0;
  #last: T | undefined;

  add(member: T): void {
    member.line = this;
    member.ahead = this.#last;
    if (this.#last) this.#last.behind = member;
    else this.first = member;
    this.#last = member;
    this.size++;
  }

  delete(member: T): void {
    const { ahead, behind } = member;
    if (ahead) ahead.behind = behind;
    else this.first = behind;
    if (behind) behind.ahead = ahead;
    else this.#last = ahead;
    member.line = member.ahead = member.behind = undefined;
    this.size--;
  }
}

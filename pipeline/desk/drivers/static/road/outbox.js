"use strict";
// A driver's marks. Each is kept on the phone until the desk has said that it has it.

class Outbox {
  static AT_ONCE = 40;
  static PATIENCE_MS = 15000;

  // `progress` came with the page, which may be a copy from before the last marks.
  constructor(address, progress) {
    this.address = `${address}/marks`;
    this.name = `divisa ${address.split("/").at(-2)} ${document.querySelector("h1").textContent}`;
    this.stored = { waiting: [], known: progress.marks };
    this.load();
  }

  // Another tab may have added to it. Where a phone stores nothing, it lasts as long as the page.
  load() {
    try {
      this.stored = JSON.parse(localStorage.getItem(this.name)) ?? this.stored;
    } catch {}
    return this.stored;
  }

  save(changes) {
    this.stored = { ...this.load(), ...changes };
    try {
      localStorage.setItem(this.name, JSON.stringify(this.stored));
    } catch {}
  }

  get waiting() {
    return this.stored.waiting;
  }

  // By stop, with those that are not sent yet.
  get marks() {
    const unsent = this.waiting.map((mark) => [mark.stop, { ...mark, isUnsent: true }]);
    return new Map([...Object.entries(this.stored.known), ...unsent]);
  }

  add(stop, state, reason = "") {
    const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
    this.save({ waiting: [...this.load().waiting, { id, stop, state, reason, at: Date.now() }] });
  }

  // Sends some, and returns the desk's answer. Its `status` is 0 if there was none.
  async exchange() {
    const batch = this.load().waiting.slice(0, Outbox.AT_ONCE);
    const aged = batch.map(({ at, ...mark }) => ({ ...mark, age_s: (Date.now() - at) / 1000 }));
    const sent = batch.length ? { method: "POST", body: JSON.stringify(aged), headers: { "Content-Type": "application/json" } } : {};
    try {
      const response = await fetch(this.address, { ...sent, signal: AbortSignal.timeout?.(Outbox.PATIENCE_MS) });
      const answer = { ...(await response.json()), status: response.status };
      const isSent = (mark) => batch.some(({ id }) => id === mark.id);
      if (response.ok) this.save({ known: answer.marks, waiting: this.load().waiting.filter((mark) => !isSent(mark)) });
      return answer;
    } catch {
      return { status: 0 };
    }
  }
}

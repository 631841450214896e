/** The kinds of event. */
export const TOPICS = [
  'session',
  'lsp',
  'move',
  'node',
  'link',
  'policy',
  'tree',
  'leader',
  'error',
] as const;
export type Topic = (typeof TOPICS)[number];

/** An event's data is made only if a listener wants it. */
type Listener = (data: () => object) => void;

/** Starts watching, and returns a function that stops it. */
type Source = (emit: Listener) => () => void;

/** Joins what the resources can watch to those who listen. Nothing is watched while nobody listens. */
export class Feed {
  private readonly sources = new Map<Topic, Source>();

  supply(topic: Topic, source: Source): void {
    this.sources.set(topic, source);
  }

  /** Returns a function that stops it. */
  listen(topics: readonly Topic[], listener: (topic: Topic, data: () => object) => void): () => void {
    const stops = topics.map((topic) => this.sources.get(topic)?.((data) => listener(topic, data)));
    return () => stops.splice(0).forEach((stop) => stop?.());
  }
}

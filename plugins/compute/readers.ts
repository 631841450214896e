import { BaseErrors, PcepError, type PcepObject, synchronous } from 'pcepkit';

/** Error-Types 4 and 5: not supported, and against policy. Only these are lifted by a clear P flag. */
const isRefusal = (thrown: unknown): boolean =>
  thrown instanceof PcepError && (thrown.numbers?.type === 4 || thrown.numbers?.type === 5);

/** For each kind of object, the function that makes it count. */
export class ObjectReaders<Target> {
  private readonly byKind = new Map<string, (object: never, target: Target) => void>();

  set({ kind }: { readonly kind: string }, read: (object: never, target: Target) => void): void {
    this.byKind.set(kind, read);
  }

  /** RFC 5440 §7.2: what has the P flag is taken into account or refused, never ignored. */
  apply(objects: readonly PcepObject[], target: Target): void {
    for (const object of objects) {
      const read = this.byKind.get(object.kind);
      try {
        if (read) synchronous('constrain', read(object as never, target));
        else if (object.mandatory)
          throw new PcepError(BaseErrors.UnsupportedObject, `the computation cannot honour ${object.kind}`);
      } catch (thrown) {
        if (object.mandatory || !isRefusal(thrown)) throw thrown;
      }
    }
  }
}

/** A map that holds each entry for between one and two periods, unless more than `capacity` arrive in one. */
export class ExpiringMap<Value> {
  private current = new Map<string, Value>()
  private previous = new Map<string, Value>()
  private periodStartedAt = 0

  constructor(private readonly periodMs: number, private readonly capacity: number) {}

  get(key: string): Value | undefined {
    this.turnOver()
    return this.current.get(key) ?? this.previous.get(key)
  }

  set(key: string, value: Value): void {
    this.turnOver()
    this.current.set(key, value)
  }

  private turnOver(): void {
    const age = Date.now() - this.periodStartedAt
    if (age < this.periodMs && this.current.size < this.capacity) return
    this.previous = age < this.periodMs * 2 ? this.current : new Map()
    this.current = new Map()
    this.periodStartedAt = Date.now()
  }
}

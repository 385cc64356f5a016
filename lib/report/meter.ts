import { requireFunction } from '../core/text/mistakes.js';
import { isObject } from '../core/values/values.js';
import { observers, shielded } from '../policy/observers.js';
import { Names } from './names.js';
import { surveyors } from './survey/visits.js';

/** The part of an OpenTelemetry `Meter` that is used, so that the types need no such package. */
export interface Meter {
  createCounter(
    name: string,
    options: { description: string; unit: string },
  ): { add(value: number, attributes: Record<string, string>): void };
}

// With a row for each label's overflow, this stays below the SDK's default of 2,000 series per metric.
const LIMITS = { labels: 500, topics: 1000, topicsPerLabel: 50 };

/** Feeds the counts of a rollout report to an OpenTelemetry meter. It returns a function that stops. */
export function meterViolations(meter: Meter): () => void {
  requireFunction(
    'The createCounter of the meter given to meterViolations',
    isObject(meter) && Reflect.get(meter, 'createCounter'),
  );
  const names = new Names(LIMITS);
  const calls = meter.createCounter('stronger_params.calls', {
    description: 'Calls of permit and permitRequest',
    unit: '{call}',
  });
  const violations = meter.createCounter('stronger_params.violations', {
    description: 'Calls with an issue at a path',
    unit: '{call}',
  });
  const unguarded = meter.createCounter('stronger_params.unguarded', {
    description: 'Requests that were answered below 400 with no shape',
    unit: '{request}',
  });
  let ofShadows: typeof violations | undefined;
  const shadowed = (): typeof violations =>
    (ofShadows ??= meter.createCounter('stronger_params.shadowed', {
      description: 'Calls that have passed, with an issue of a next rule at a path',
      unit: '{call}',
    }));
  const stopSurveying = surveyors.add({
    visit(label, isGuarded) {
      if (!isGuarded) shielded(() => unguarded.add(1, { label: names.label(label) }));
    },
  });
  const stopObserving = observers.add({
    call(label) {
      shielded(() => calls.add(1, { label: names.label(label) }));
    },
    violation({ label: given, apart, news }) {
      const label = names.label(given);
      for (const { path, code } of names.topicsOf(label, news))
        shielded(() => (apart === 'shadowed' ? shadowed() : violations).add(1, { label, path, code }));
    },
  });
  return () => {
    stopObserving();
    stopSurveying();
  };
}

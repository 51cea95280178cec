// Every inference method, by name.
import { mcmc } from './mcmc/mcmc.js';
import type { Method, RunSettings } from './method.js';
import { prior } from './prior.js';

export const methods: ReadonlyMap<string, Method> = new Map(
  [mcmc, prior].map((method) => [method.name, method as Method]),
);

/** The service has checked the name. */
export function methodOf({ method }: RunSettings): Method {
  return methods.get(method) as Method;
}

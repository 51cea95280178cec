// The options of the method `mcmc`.
import { z } from 'zod';

const kernelName = z.enum(['auto', 'nuts', 'gibbs', 'slice', 'block', 'mh', 'prior']);

export const mcmcOptions = z.strictObject({
  kernel: z
    .union([kernelName, z.record(z.string(), kernelName)])
    .default('auto')
    .describe(
      'How sites move: one kernel for all that it suits, or an object by variable, in which those left out are "auto".',
    ),
  marginalise: z
    .union([z.literal('auto'), z.boolean()])
    .default('auto')
    .describe(
      'Whether NUTS sums out discrete latent variables: where it can, never, or ("auto") where no other unobserved variable depends on them.',
    ),
});

export type McmcOptions = z.infer<typeof mcmcOptions>;
export type KernelName = z.infer<typeof kernelName>;

export function kernelFor({ kernel }: McmcOptions, variable = ''): KernelName {
  return typeof kernel === 'string' ? kernel : Object.hasOwn(kernel, variable) ? kernel[variable] : 'auto';
}

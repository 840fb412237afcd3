using OledTrace.Basics;

namespace OledTrace.Signals;

/// <summary>
/// What a <see cref="BlockFeed"/> does with each block. Each step gets the blocks in order and one at a time, but the
/// first may run beside the second's work on an earlier block. With a block comes its place, a number below
/// <see cref="BlockFeed.Places"/> that no other block has until both steps are done.
/// </summary>
/// <param name="Prepare">The first step, if there is one.</param>
/// <param name="Consume">The second, which returns whether more blocks are wanted.</param>
internal sealed record BlockSteps(Action<EdgeBlock, int>? Prepare, Func<EdgeBlock, int, bool> Consume);

using System.Runtime.ExceptionServices;

namespace OledTrace.Reports.Checks;

/// <summary>Does numbered jobs on several threads, and hands their results on in order and one at a time.</summary>
internal sealed class OrderedWork<T>(int jobs, Func<int, T> work, Action<T> onResult)
{
    // Bounds the results that wait behind one slow job.
    private const int MaxAhead = 256;

    private readonly Dictionary<int, T> _waiting = [];
    private int _taken;
    private int _handedOn;
    private volatile Exception? _failure;

    /// <summary>Works on the calling thread too. The first failure ends the work, and is thrown.</summary>
    public void Run(int threads)
    {
        List<Thread> helpers = [];
        for (var started = 1; started < Math.Min(threads, jobs); started++)
            helpers.Add(new Thread(Work) { IsBackground = true });
        helpers.ForEach(helper => helper.Start());
        Work();
        helpers.ForEach(helper => helper.Join());
        if (_failure is not null)
            ExceptionDispatchInfo.Throw(_failure);
    }

    private void Work()
    {
        try
        {
            while (_failure is null)
            {
                var job = Interlocked.Increment(ref _taken) - 1;
                if (job >= jobs)
                    return;
                Deliver(job, work(job));
            }
        }
        catch (Exception error)
        {
            lock (_waiting)
            {
                _failure ??= error;
                Monitor.PulseAll(_waiting);
            }
        }
    }

    private void Deliver(int job, T result)
    {
        lock (_waiting)
        {
            _waiting[job] = result;
            while (_waiting.Remove(_handedOn, out var next))
            {
                onResult(next);
                _handedOn++;
            }

            Monitor.PulseAll(_waiting);
            while (_waiting.Count > MaxAhead && _failure is null)
                Monitor.Wait(_waiting);
        }
    }
}

using Oracles.Numerics;

namespace Oracles.Tests.Numerics;

public sealed class WorkersTests
{
    private static readonly TimeSpan Ample = TimeSpan.FromSeconds(60);

    [Fact]
    public void A_job_waits_for_those_that_it_comes_after_and_holds_up_no_other()
    {
        // Job 0 cannot end before job 2 has run, so a second thread must pass over job 1.
        using var passed = new ManualResetEventSlim(Environment.ProcessorCount == 1);
        bool[] hasEnded = new bool[3];
        void Job(int index)
        {
            (index == 2 ? passed : null)?.Set();
            (index != 0 || passed.Wait(Ample)).Should().BeTrue();
            (index != 1 || hasEnded[0]).Should().BeTrue();
            hasEnded[index] = true;
        }

        Workers.For(3, new() { Threads = 2 }, Job, after: [[], [0], []]);

        hasEnded.Should().Equal(true, true, true);
    }

    [Fact]
    public void The_first_failure_is_thrown_and_nothing_that_waited_for_it_is_done()
    {
        bool hasRun = false;
        void Job(int index)
        {
            hasRun |= index == 1;
            Thread.Sleep(index == 0 ? 30 : 0);
            throw new InvalidOperationException($"job {index}");
        }

        Action run = () => Workers.For(3, new() { Threads = 2 }, Job, after: [[], [0], []]);

        run.Should().Throw<InvalidOperationException>().WithMessage("job 0");
        hasRun.Should().BeFalse();
    }

    [Fact]
    public void Items_are_worked_on_while_later_ones_are_made()
    {
        using var hasStarted = new ManualResetEventSlim(Environment.ProcessorCount == 1);
        IEnumerable<string> Items()
        {
            yield return "a";
            yield return "b";
            yield return hasStarted.Wait(Ample) ? "c" : "too late";
        }

        string[] results = Workers.Map(Items(), new() { Threads = 2 }, (item, index) =>
        {
            hasStarted.Set();
            return item + index;
        });

        results.Should().Equal("a0", "b1", "c2");
    }

    [Fact]
    public void With_one_thread_the_caller_works_on_every_item()
    {
        IEnumerable<int> slowly = Enumerable.Range(0, 5).Select(item => Thread.CurrentThread.Join(2) ? -1 : item);

        int[] threads = Workers.Map(slowly, new() { Threads = 1 }, (_, _) => Environment.CurrentManagedThreadId);

        threads.Should().Equal(Enumerable.Repeat(Environment.CurrentManagedThreadId, 5));
    }

    [Fact]
    public void No_job_outlasts_a_failure_to_make_the_next_item()
    {
        int ended = 0;
        IEnumerable<int> items = Enumerable.Range(0, 4).Select(item => item < 3 ? item : throw new InvalidOperationException());

        Action run = () => Workers.Map(items, new() { Threads = 2 }, (_, _) =>
        {
            Thread.Sleep(20);
            return Interlocked.Increment(ref ended);
        });

        run.Should().Throw<InvalidOperationException>();
        ended.Should().Be(3);
    }

    [Fact]
    public void A_helper_that_stays_on_sees_the_ambient_values_of_each_caller()
    {
        (AsyncLocal<int> scope, OracleContext context) = (new(), new() { Threads = 2 });
        using var together = new Barrier(Math.Min(2, Environment.ProcessorCount));
        for (scope.Value = 1; scope.Value <= 5; scope.Value++)
        {
            int[] seen = Workers.Map(2, context, _ => together.SignalAndWait(Ample) ? scope.Value : -1);
            seen.Should().Equal(scope.Value, scope.Value);
        }
    }

    [Fact]
    public void Contexts_that_say_the_same_are_equal_though_each_has_its_own_helpers()
    {
        (OracleContext first, OracleContext second) = (new() { Seed = 3 }, new() { Seed = 3 });

        first.Crew.Should().NotBeSameAs(second.Crew);
        (first == second, first.GetHashCode()).Should().Be((true, second.GetHashCode()));
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Oracles;

/// <summary>Argument checks that give the name, the value and the range, and reject NaN.</summary>
internal static class Guard
{
    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : class => value ?? throw new ArgumentNullException(name);

    /// <summary>Checks what a user's method returned.</summary>
    public static T Returned<T>(T? value, string method)
        where T : class => value ?? throw new ContractViolationException($"{method} returned null.");

    public static T Fitted<T>(T? predictor)
        where T : class => Returned(predictor, "The oracle's Fit");

    public static T AtLeast<T>(T value, T least, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : INumber<T> =>
        value >= least && T.IsFinite(value) ? value : throw Outside(name, Invariant($"at least {least}, but is {value}"));

    public static T Between<T>(T value, T least, T most, [CallerArgumentExpression(nameof(value))] string? name = null)
        where T : INumber<T> =>
        value >= least && value <= most ? value : throw Outside(name, Invariant($"from {least} to {most}, but is {value}"));

    /// <summary>A bound on the states; null for <see cref="int.MaxValue"/>, which bounds nothing.</summary>
    public static int? Bound(int states, [CallerArgumentExpression(nameof(states))] string? name = null) =>
        AtLeast(states, 1, name) == int.MaxValue ? null : states;

    public static double Tolerance(double value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        value is > 0 and < 0.5 ? value : throw Outside(name, Invariant($"strictly between 0 and 0.5, but is {value}"));

    /// <summary>Reports all that is wrong with a setting at once.</summary>
    public static T Valid<T>(T setting, Func<T, IEnumerable<string>> faultsOf)
        where T : class =>
        faultsOf(NotNull(setting)).ToArray() is [_, ..] faults
            ? throw new ArgumentException(string.Join(" ", faults), nameof(setting))
            : setting;

    public static void NotOver(int step, int horizon)
    {
        if (step >= horizon)
        {
            throw Over(horizon);
        }

        // Apart, so that the check is inlined.
        static InvalidOperationException Over(int horizon) =>
            new($"The episode is over: horizon {horizon} allows {horizon - 1} actions.");
    }

    public static void Length(int actual, long expected, string name)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"{name} must have length {expected}, but has length {actual}.", name);
        }
    }

    private static ArgumentOutOfRangeException Outside(string? name, string rule) => new(name, $"{name} must be {rule}.");
}

using static System.FormattableString;

namespace Oracles.Theory;

/// <summary>A positive number held as its logarithm, because the paper's constants overflow and underflow a double.</summary>
/// <param name="Log10">The number's logarithm to base 10.</param>
public readonly record struct Magnitude(double Log10)
{
    /// <summary>The number itself, or 0 or infinity where a double cannot hold it.</summary>
    public double Value => Math.Pow(10, Log10);

    /// <summary>Converts a positive number.</summary>
    public static implicit operator Magnitude(double value) => new(Math.Log10(Guard.AtLeast(value, double.Epsilon)));

    /// <summary>The product.</summary>
    public static Magnitude operator *(Magnitude left, Magnitude right) => new(left.Log10 + right.Log10);

    /// <summary>The quotient.</summary>
    public static Magnitude operator /(Magnitude left, Magnitude right) => new(left.Log10 - right.Log10);

    /// <summary>The sum.</summary>
    public static Magnitude operator +(Magnitude left, Magnitude right) =>
        new(Math.Max(left.Log10, right.Log10) + Math.Log10(1 + Math.Pow(10, -Math.Abs(left.Log10 - right.Log10))));

    /// <summary>This number to a power.</summary>
    public Magnitude Pow(double exponent) => new(Log10 * exponent);

    /// <summary>The natural logarithm of this number, which must be above 1.</summary>
    public Magnitude Log() => Log10 * Math.Log(10);

    /// <summary>Three significant digits, or a power of ten where the number is beyond a double.</summary>
    public override string ToString() => Math.Abs(Log10) < 100 ? Invariant($"{Value:0.##e0}") : Invariant($"10^{Log10:0.#}");

    internal static Magnitude Min(Magnitude left, Magnitude right) => left.Log10 <= right.Log10 ? left : right;
}

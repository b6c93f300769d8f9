namespace Oracles;

/// <summary>Makes <see cref="Augmented{T}"/> observations.</summary>
public static class Augmented
{
    /// <summary>An observation of the original space X.</summary>
    public static Augmented<T> Of<T>(T value) => new(AugmentedPart.Original, value);

    /// <summary>The fully observed state 0.</summary>
    public static Augmented<T> Zero<T>() => new(AugmentedPart.Zero, default!);

    /// <summary>The fully observed state 1.</summary>
    public static Augmented<T> One<T>() => new(AugmentedPart.One, default!);

    /// <summary>aug(φ): decodes the two observed states as 0 and 1, and the original state s as s + 2.</summary>
    public static Func<Augmented<T>, int> Decoder<T>(Func<T, int> decoder)
    {
        ArgumentNullException.ThrowIfNull(decoder);
        return observation => observation.Part == AugmentedPart.Original ? decoder(observation.Value) + 2 : (int)observation.Part;
    }
}

/// <summary>The three parts of the augmented observation space X ⊔ {0, 1}.</summary>
public enum AugmentedPart
{
    /// <summary>The fully observed state 0.</summary>
    Zero,

    /// <summary>The fully observed state 1.</summary>
    One,

    /// <summary>The original space X.</summary>
    Original,
}

/// <summary>An observation of the augmented concept class: one of X, or one of two fully observed states.</summary>
/// <typeparam name="T">The original observation type.</typeparam>
public readonly record struct Augmented<T>
{
    private readonly T _value;

    internal Augmented(AugmentedPart part, T value) => (Part, _value) = (part, value);

    /// <summary>Which part of the space this is in.</summary>
    public AugmentedPart Part { get; }

    /// <summary>The original observation.</summary>
    /// <exception cref="InvalidOperationException">This is one of the two fully observed states.</exception>
    public T Value =>
        Part == AugmentedPart.Original
            ? _value
            : throw new InvalidOperationException($"The observed state {Part} has no original observation.");

    /// <inheritdoc/>
    public override string ToString() => Part == AugmentedPart.Original ? $"{_value}" : $"observed {(int)Part}";
}

namespace Oracles;

/// <summary>A predictor or decoder that only counts the use of another. Whatever looks inside one takes the other.</summary>
internal interface IMetered
{
    object Inner { get; }
}

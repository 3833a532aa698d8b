using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Plm.Versioning.Model;

/// <summary>An exact decimal. Unlike <c>decimal</c>, it never rounds a long product.</summary>
internal readonly partial record struct Quantity
{
    private readonly BigInteger _digits;
    private readonly int _scale;

    private Quantity(BigInteger digits, int scale)
    {
        // Without trailing zeros each value has one form, so equality is that of the fields.
        while (scale > 0 && (digits % 10).IsZero)
        {
            digits /= 10;
            scale--;
        }

        _digits = digits;
        _scale = scale;
    }

    public static Quantity One { get; } = new(1, 0);

    public static Quantity operator -(Quantity value) => new(-value._digits, value._scale);

    public static Quantity operator *(Quantity left, Quantity right) =>
        new(left._digits * right._digits, left._scale + right._scale);

    public static Quantity operator +(Quantity left, Quantity right)
    {
        var scale = Math.Max(left._scale, right._scale);
        return new(left.DigitsAt(scale) + right.DigitsAt(scale), scale);
    }

    public static Quantity Parse(string text) =>
        TryParse(text.Trim()) ?? throw Refuse.Field("the quantity", "a decimal of 0 or more, such as 2 or 0.5", text);

    public static Quantity? TryParse(string text)
    {
        if (text.Length < 10 && !text.AsSpan().ContainsAnyExceptInRange('0', '9') && int.TryParse(text, out var whole))
        {
            return new(whole, 0);
        }

        if (Form().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var fraction = match.Groups["fraction"].Value;
        return new(
            BigInteger.Parse(match.Groups["whole"].Value + fraction, CultureInfo.InvariantCulture), fraction.Length);
    }

    public Quantity TimesTenTo(int exponent) => exponent < 0
        ? new(_digits, _scale - exponent)
        : new(_digits * BigInteger.Pow(10, exponent), _scale);

    public override string ToString()
    {
        if (_scale == 0 && _digits.GetBitLength() < 32)
        {
            return ((int)_digits).ToString(CultureInfo.InvariantCulture);
        }

        var text = BigInteger.Abs(_digits).ToString(CultureInfo.InvariantCulture).PadLeft(_scale + 1, '0');
        return (_digits.Sign < 0 ? "-" : "") + (_scale == 0 ? text : text.Insert(text.Length - _scale, "."));
    }

    private BigInteger DigitsAt(int scale) => _digits * BigInteger.Pow(10, scale - _scale);

    [GeneratedRegex(@"^(?=\.?[0-9])(?<whole>[0-9]{0,30})(\.(?<fraction>[0-9]{0,30}))?\z")]
    private static partial Regex Form();
}

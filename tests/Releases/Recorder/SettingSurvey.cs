using Plm.Platform.Settings;

namespace Plm.Recorder;

/// <summary>The <c>Plm__</c> variables, which the configuration binder takes from the options' properties.</summary>
public static class SettingSurvey
{
    public static IEnumerable<Fact> Take() => Of(typeof(PlmOptions), "Plm");

    private static IEnumerable<Fact> Of(Type type, string name)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(long))
        {
            // So a limit may be widened, and may not be narrowed.
            return [new(name, "takes Int64"), .. Of(typeof(int), name)];
        }

        if (type.IsValueType || type == typeof(string))
        {
            return [new(name, $"takes {type.Name}")];
        }

        if (type.GenericTypeArguments is [_, var valueOfEachKey])
        {
            return Of(valueOfEachKey, $"{name}__NAME");
        }

        return type.GetProperties()
            .Where(property => property.SetMethod is { IsPublic: true, IsStatic: false })
            .SelectMany(property => Of(property.PropertyType, $"{name}__{property.Name}"));
    }
}

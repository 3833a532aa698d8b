using Mono.Cecil;

namespace Plm.Tests.Architecture;

/// <summary>
/// The types that compiled code refers to. Async methods, lambdas and local functions compile to nested types and
/// methods, which count for the type that they are written in.
/// </summary>
internal static class CompiledUses
{
    public static IEnumerable<Use> Of(TypeDefinition user) => ReferencesIn(user)
        .SelectMany(Unwrap)
        .DistinctBy(used => used.FullName)
        .Select(used => new Use(user.Namespace, user.Name, NamespaceOf(used), used.FullName));

    private static string NamespaceOf(TypeReference type) =>
        type.DeclaringType is null ? type.Namespace : NamespaceOf(type.DeclaringType);

    private static IEnumerable<TypeReference> ReferencesIn(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. ConstraintsOf(type),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(ReferencesIn),
        .. AttributesOn([type, .. type.Fields, .. type.Properties, .. type.Events]),
        .. type.NestedTypes.SelectMany(ReferencesIn),
    ];

    private static IEnumerable<TypeReference> ReferencesIn(MethodDefinition method) =>
    [
        .. SignatureOf(method),
        .. ConstraintsOf(method),
        .. AttributesOn([method, method.MethodReturnType, .. method.Parameters]),
        .. method.HasBody ? ReferencesIn(method.Body) : [],
    ];

    private static IEnumerable<TypeReference> ReferencesIn(Mono.Cecil.Cil.MethodBody body) =>
    [
        .. body.Variables.Select(variable => variable.VariableType),
        .. body.ExceptionHandlers.Select(handler => handler.CatchType),
        .. body.Instructions.SelectMany(instruction => ReferencesInOperand(instruction.Operand)),
    ];

    private static IEnumerable<TypeReference> ReferencesInOperand(object operand) => operand switch
    {
        TypeReference type => [type],
        FieldReference field => [field.DeclaringType, field.FieldType],
        GenericInstanceMethod method => [.. SignatureOf(method), .. method.GenericArguments],
        MethodReference method => SignatureOf(method),
        _ => [],
    };

    private static IEnumerable<TypeReference> SignatureOf(MethodReference method) =>
        [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)];

    private static IEnumerable<TypeReference> ConstraintsOf(IGenericParameterProvider generic) =>
        from parameter in generic.GenericParameters
        from constraint in parameter.Constraints
        select constraint.ConstraintType;

    private static IEnumerable<TypeReference> AttributesOn(ICustomAttributeProvider[] targets) =>
        targets.SelectMany(target => target.CustomAttributes).Select(attribute => attribute.AttributeType);

    /// <summary>The named types in an array, a reference or a generic type with its arguments.</summary>
    private static IEnumerable<TypeReference> Unwrap(TypeReference type) => type switch
    {
        null or GenericParameter or FunctionPointerType => [],
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Unwrap)],
        TypeSpecification wrapper => Unwrap(wrapper.ElementType),
        _ => [type],
    };
}

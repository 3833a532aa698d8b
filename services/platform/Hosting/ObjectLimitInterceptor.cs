using System.Collections;
using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Plm.Platform.Hosting;

/// <summary>
/// Holds each list of objects in a user's request to the limit ObjectsPerCall. The lists that the services make for
/// each other are of what was let in already, such as a notice's results, so the limit would only strand that work.
/// </summary>
internal sealed class ObjectLimitInterceptor(Limits limits, Secrets secrets) : Interceptor
{
    private static readonly ConcurrentDictionary<MessageDescriptor, FieldDescriptor[]> NamingFields = new();

    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        RequireWithinLimit(request, context);
        return continuation(request, context);
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        RequireWithinLimit(request, context);
        return continuation(request, responseStream, context);
    }

    /// <summary>The length of the longest list that names objects, at any depth.</summary>
    private static int LongestList(IMessage message)
    {
        var longest = 0;
        foreach (var field in NamingFields.GetOrAdd(message.Descriptor, FindNamingFields))
        {
            switch (field.Accessor.GetValue(message))
            {
                case IList list when field.MessageType == ObjectRef.Descriptor:
                    longest = Math.Max(longest, list.Count);
                    break;

                case IList list:
                    longest = list.Cast<IMessage>().Select(LongestList).Append(list.Count).Append(longest).Max();
                    break;

                case IMessage inner:
                    longest = Math.Max(longest, LongestList(inner));
                    break;
            }
        }

        return longest;
    }

    private static FieldDescriptor[] FindNamingFields(MessageDescriptor message) =>
        [.. message.Fields.InDeclarationOrder().Where(field => LeadsToObject(field, visited: []))];

    private static bool LeadsToObject(FieldDescriptor field, HashSet<MessageDescriptor> visited)
    {
        if (field.FieldType != FieldType.Message || !visited.Add(field.MessageType))
        {
            return false;
        }

        return field.MessageType == ObjectRef.Descriptor
            || field.MessageType.Fields.InDeclarationOrder().Any(inner => LeadsToObject(inner, visited));
    }

    private void RequireWithinLimit(object request, ServerCallContext context)
    {
        var longest = request is IMessage message ? LongestList(message) : 0;
        if (longest > 0 && !Peers.IsFromService(context.GetHttpContext().Request.Headers, secrets))
        {
            limits.CheckObjects(longest);
        }
    }
}
